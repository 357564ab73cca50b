"""Read the labels, measurements, codes and counts in the columns of a long table."""
