"""MPXJ, the Java library that reads and writes the tools' files."""
