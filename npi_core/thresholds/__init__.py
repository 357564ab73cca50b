"""Cut-offs that classify subjects into the groups."""
