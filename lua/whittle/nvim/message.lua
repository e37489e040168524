---Shortens a message so that it needs no hit-enter. No word or number is ever cut, and its cause stays whole.
local M = {}

---Leaves out the first folder of a path, or the folder after the last one that was left out.
---@param line string
---@return string
local function without_folder(line)
  -- What the message quotes may have slashes too, but is no path.
  local stop = math.min(line:find("`", 1, true) or #line + 1, line:find("not found: ", 1, true) or #line + 1)
  local start = line:sub(1, stop - 1)
  -- A path from the current directory starts the message; only an absolute one may follow some words.
  local folder = start:find(" …/") and "( )…/[^/:;]+/"
    or start:find(" /") and "( )/[^/:;]+/"
    or "^(whittle: )[^/:;]+/"
  return start:gsub(folder, "%1…/", 1) .. line:sub(stop)
end

---A cause may have quotations of its own, as in "expected `/pattern/`". None is longer than this.
local MOST_CELLS_OF_OWN_QUOTATION = 24

---Finds the user's text in a message.
---@param line string
---@return integer? first
---@return integer? stop
local function users_text(line)
  for _, place in ipairs({ "not found: ().*()$", " at character %d+: `().*()`$", " at the end of `().*()`$" }) do
    local first, stop = line:match(place)
    if first then
      ---@cast first any
      ---@cast stop any
      return first, stop
    end
  end
  for first, quoted, stop in line:gmatch("`()([^`]*)()`") do
    if vim.endswith(quoted, "…") or vim.fn.strdisplaywidth(quoted) > MOST_CELLS_OF_OWN_QUOTATION then
      ---@cast first any
      ---@cast stop any
      return first, stop
    end
  end
end

---@param least_cells integer
---@return fun(line: string): string It leaves out the last word of the user's text, unless that is so short.
local function without_quoted_word(least_cells)
  return function(line)
    local first, last = users_text(line)
    local quoted = first and last and line:sub(first, last - 1) or ""
    if not (first and last) or vim.fn.strdisplaywidth(quoted) <= least_cells then
      return line
    end
    -- In scripts without blanks, such as Chinese, each character counts as a word.
    local kept = vim.fn.substitute(quoted, [[\v\s*%(%(\d[.,]\d|\w|[\u00c0-\u1fff])+|[^…])…*$]], "", "")
    return kept == quoted and line or line:sub(1, first - 1) .. kept .. "…" .. line:sub(last)
  end
end

---Leaves out the last of the choices that the message offers.
---@param line string
---@return string
local function without_choice(line)
  local shorter, count = line:gsub("(; [^;]*), [^,;]+, …$", "%1, …")
  return count > 0 and shorter or (line:gsub("(; [^;]*,[^;]*), [%w@=]+$", "%1, …"))
end

---Each is used up before the next.
local SHORTENINGS = { without_folder, without_quoted_word(24), without_choice, without_quoted_word(8) }

---@param line string
---@return string short It fits on the screen, if that can be done.
function M.shortened(line)
  local room = vim.v.echospace
  for _, shorten in ipairs(SHORTENINGS) do
    while vim.fn.strdisplaywidth(line) > room do
      local shorter = shorten(line)
      if shorter == line then
        break
      end
      line = shorter
    end
  end
  return line
end

---Replaces a message that has just been shown, and is in `:messages`, with one that fits the screen.
---@param line string
---@param short string
---@param group string
function M.replace(line, short, group)
  local screen = vim.api.nvim_list_uis()[1]
  if short ~= line and screen and not screen.ext_messages then
    -- Without `silent!`, Neovim would first wait a second for an error to be read.
    vim.cmd("silent! redraw")
    vim.api.nvim_echo({ { short, group } }, false, {})
  end
end

return M
