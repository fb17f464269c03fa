"""What the headers of a stream say of its pictures, without decoding them."""
