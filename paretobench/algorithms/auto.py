from paretobench.algorithms.sc import solve  # noqa
