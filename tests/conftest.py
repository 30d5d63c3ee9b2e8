import os

os.environ["QT_QPA_PLATFORM"] = os.environ.get("NEUMANN_TEST_PLATFORM", "offscreen")
# BLAS's idle threads would spin after each product or norm, for longer than most tests take.
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
