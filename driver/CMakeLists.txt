find_library(CCTZ_LIBRARY cctz REQUIRED)
planar_library(driver LIBRARIES planar_protocol "${CCTZ_LIBRARY}")
