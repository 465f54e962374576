"""Merging the labels of a node that are within an allowed error of each other."""
