"""Examples that the tests run. The folder is a package so that the compiled one can be built in place."""
