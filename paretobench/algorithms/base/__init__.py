"""What all algorithms share: their contracts, the reduction to arrays, the output limit."""
