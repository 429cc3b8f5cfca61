#include "homeassistant/discovery.hpp"
