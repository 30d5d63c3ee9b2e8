import os

os.environ["QT_QPA_PLATFORM"] = os.environ.get("NEUMANN_TEST_PLATFORM", "offscreen")
