find_library(CCTZ_LIBRARY cctz REQUIRED)
planar_library(driver planar_protocol "${CCTZ_LIBRARY}")
