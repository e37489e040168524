---The answer to each of the engine's questions, which `src/host.rs` describes.
local anchors = require("whittle.anchors")
local matcher = require("whittle.matcher")
local transfer = require("whittle.transfer")

---@type table<string, fun(question: table, job: whittle.Job): any>
return {
  pages = require("whittle.pages").answer,
  lines = transfer.lines,
  dump = transfer.dump,
  changes = require("whittle.watch").changes,
  complaint = matcher.complaint,
  search = matcher.search,
  draft = matcher.draft,
  spans = matcher.spans,
  evaluate = matcher.evaluate,
  confirm = require("whittle.confirm").ask,
  extmarks = anchors.extmarks,
  anchors = anchors.others,
}
