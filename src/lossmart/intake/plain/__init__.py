"""The quick way through large text files, for rows whose cells all have a plain form."""
