"""The science: arrays in, arrays out, in SI. It knows nothing of HTTP, SQL or files."""
