---What the buffer's parser or syntax says of comments and strings.
local engine = require("whittle.engine")

local M = {}

---By language. They are our own: changing the highlighter's would spoil the user's colours.
---@type table<string, vim.treesitter.Query|false>
local queries = {}

---@param language string
---@return vim.treesitter.Query|false
local function query_for(language)
  if queries[language] == nil then
    local files = vim.treesitter.query.get_files(language, "highlights")
    local text = table.concat(vim.tbl_map(vim.fn.readblob, files), "\n")
    local ok, query = pcall(vim.treesitter.query.parse, language, engine.call("relevant_patterns", text))
    queries[language] = ok and #files > 0 and query
  end
  return queries[language]
end

---For a buffer that was loaded without it.
function M.load_syntax()
  if vim.b.current_syntax == nil and vim.bo.syntax ~= "" then
    vim.api.nvim_exec_autocmds("Syntax", { pattern = vim.bo.syntax, modeline = false })
  end
end

---@param rows whittle.Question.captures
---@param job whittle.Job
---@return whittle.Captures
function M.captures(rows, job)
  local ok, parser = pcall(vim.treesitter.get_parser, job.buffer)
  if not (ok and parser and query_for(parser:lang())) then
    M.load_syntax()
    return { has_syntax = vim.b.current_syntax ~= nil }
  end
  local spans = {}
  parser:parse({ rows.first, rows["end"] })
  parser:for_each_tree(function(tree, own)
    local query = query_for(own:lang())
    if query and rows.first < rows["end"] then
      for id, node in query:iter_captures(tree:root(), job.buffer, rows.first, rows["end"]) do
        local row, col, end_row, end_col = node:range()
        table.insert(spans, { { row, col }, { end_row, end_col }, query.captures[id] })
      end
    end
  end)
  return { spans = spans }
end

---@param id integer
---@return string names The item's own and those that it links to, with `>` between.
local function names_of(id)
  local names = { vim.fn.synIDattr(id, "name") }
  repeat
    local link = vim.api.nvim_get_hl(0, { name = names[#names], create = false }).link
    names[#names + 1] = link
  until not link or #names > 10
  return table.concat(names, ">")
end

---@param question whittle.Question.syntax
---@return string[]
function M.syntax(question)
  local names, limit = vim.defaulttable(names_of), vim.bo.synmaxcol
  return vim.tbl_map(function(pos)
    if limit > 0 and pos[2] >= limit then
      return "?"
    end
    return table.concat(
      vim.tbl_map(function(id)
        return names[id]
      end, vim.fn.synstack(pos[1] + 1, pos[2] + 1)),
      " "
    )
  end, question.places)
end

return M
