"""Other people's algorithms, as printed. They import none of ours."""
