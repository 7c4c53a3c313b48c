"""The paper, redone: its experiments, figures and claims."""
