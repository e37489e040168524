-- One `w`, against the built-in and, given the path of a clone, against nvim-spider.
local bench, inputs = require("harness"), require("inputs")

vim.keymap.set("n", "W", "<Plug>(whittle-w)")
vim.keymap.set("n", "S", "<Cmd>lua require('spider').motion('w')<CR>")
vim.opt.runtimepath:append(bench.SPIDER)

-- The three stop at different places, so only the time of a press is compared.
local function press(name, target, path, setup, presses, before)
  for key, other in vim.spairs({ w = "the built-in", S = bench.SPIDER ~= "" and "spider" or nil }) do
    local options = { setup = setup, presses = presses, result = vim.api.nvim_get_mode }
    local function keys(own)
      return ((before or "") .. own):rep(presses)
    end
    bench.compare(name .. ", against " .. other, key == "S" and target or "", path, keys("W"), keys(key), options)
  end
end

local CODE = inputs.code(2000)
press("w in code", "1×", CODE, "", 5000)
press("w after each edit", "", CODE, "", 1000, "g??")
press("w in a line of 100 KB", "20×", inputs.repeated("total = countOf(items) + 1; ", 3700), "goto 50000", 200)
