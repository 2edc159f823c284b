"""Prints the CPU seconds that scikit-learn takes for the AUC of ten million rows, and its version."""

import time

import numpy
import sklearn.metrics

random = numpy.random.default_rng(1)
status = random.random(10_000_000) < 0.25
marker = status + random.standard_normal(status.size)

start = time.process_time()
sklearn.metrics.roc_auc_score(status, marker)
print(time.process_time() - start, sklearn.__version__)
