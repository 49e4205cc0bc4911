"""Read the training corpora and the bundled data files, and filter, weight and split their examples."""
