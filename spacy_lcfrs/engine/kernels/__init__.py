"""The 8-bit arithmetic in C++, compiled once for each instruction set."""
