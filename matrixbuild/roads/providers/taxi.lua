-- OSRM's profile for cars, but no ride begins or ends where a taxi cannot stop.
local car = require("car")

local function process_way(profile, way, result, relations)
  car.process_way(profile, way, result, relations)
  local highway = way:get_value_by_key("highway") or ""
  local is_covered = (way:get_value_by_key("tunnel") or "no") ~= "no"
    or way:get_value_by_key("location") == "underground"
  local is_fast = highway:find("^motorway") or way:get_value_by_key("motorroad") == "yes"
  if is_covered or is_fast then
    result.is_startpoint = false
  end
end

return {
  setup = car.setup,
  process_way = process_way,
  process_node = car.process_node,
  process_turn = car.process_turn,
}
