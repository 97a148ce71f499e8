"""The tools' files as text, which can be edited without Java and without loss."""
