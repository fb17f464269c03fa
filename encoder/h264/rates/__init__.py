"""What decisions and quantisers are told about rate: one interface, and a file for each entropy coder."""
