"""The algorithm of Chi, Duan, Xie and Zhang."""
