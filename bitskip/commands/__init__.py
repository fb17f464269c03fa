"""The command line: one file for each command, whose function has the command's name."""
