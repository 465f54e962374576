"""The paper's claims: the rule for each, the measurements that decide it, and the verdicts."""
