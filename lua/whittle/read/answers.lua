---The answer to each of the engine's questions but those that change or load a buffer.
local anchors = require("whittle.read.anchors")
local characters = require("whittle.read.characters")
local editor = require("whittle.nvim.editor")
local engine = require("whittle.engine")
local files = require("whittle.read.files")
local lines = require("whittle.read.lines")
local pages = require("whittle.read.pages")
local places = require("whittle.read.places")
local regions = require("whittle.read.regions")
local saved = require("whittle.read.saved")
local scoped = require("whittle.nvim.scoped")
local search = require("whittle.nvim.search")
local watch = require("whittle.read.watch")

---@type table<string, whittle.Answerer>
local M = {
  pages = pages.answer,
  lines = lines.runs,
  temporary_path = function(_, job)
    return { lines.temporary_path(job) }
  end,
  slice = lines.slice,
  dump = lines.dump,
  changes = watch.changes,
  characters = characters.classify,
  width = characters.width,
  columns = characters.columns,
  places = places.answer,
  exempt_search = search.is_exempt,
  tilde = search.builtin_tilde,
  highlighting = regions.highlighting,
  captures = regions.captures,
  syntax = regions.syntax,
  saved = saved.answer,
  files = files.answer,
  extmarks = anchors.extmarks,
  lockable_folds = anchors.lockable_folds,
  anchors = anchors.others,
  ---@param question whittle.Question.evaluate
  evaluate = function(question)
    return scoped.keeping_view(function()
      editor.set_cursor(question.pos)
      return vim.fn.substitute(question.subject, question.pattern, "\\=" .. question.expression, "")
    end)
  end,
}

---@param question whittle.Question
---@param job whittle.Job
---@return any
function M.give(question, job)
  local answer = M[question.name](question, job)
  engine.check_unchanged(job)
  return answer
end

return M
