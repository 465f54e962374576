"""Every choice among our methods, and the costs that it rests on."""
