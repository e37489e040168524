---The answer to each of the engine's questions, which `src/host.rs` describes.
local anchors = require("whittle.anchors")
local characters = require("whittle.characters")
local search = require("whittle.search")
local transfer = require("whittle.transfer")

---@type table<string, fun(question: table, job: whittle.Job): any>
return {
  pages = require("whittle.pages").answer,
  lines = transfer.lines,
  dump = transfer.dump,
  changes = require("whittle.watch").changes,
  characters = characters.classify,
  places = characters.places,
  width = characters.width,
  columns = characters.columns,
  exempt_search = search.is_exempt,
  tilde = search.builtin_tilde,
  evaluate = require("whittle.expression").answer,
  confirm = require("whittle.confirm").ask,
  extmarks = anchors.extmarks,
  anchors = anchors.others,
}
