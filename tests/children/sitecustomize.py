"""Python runs this in every process that a test starts, so that their warnings are seen too."""

import logging
import os

logging.getLogger("mrcpsp_cp").addHandler(
    logging.FileHandler(os.environ["MRCPSP_TEST_LOG"], encoding="utf-8", delay=True)
)
