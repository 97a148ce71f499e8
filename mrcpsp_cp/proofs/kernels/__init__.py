"""The inner loops of the compatible-set bound and of the dynamic program."""
