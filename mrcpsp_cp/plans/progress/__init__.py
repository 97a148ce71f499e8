"""Work that has started or finished."""
