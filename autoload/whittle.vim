" What only Vim script can do: a function gives back the pattern of :s when it returns, and
" :try sees an error even under :silent!.

" Neovim's complaint about a pattern, or nothing.
function! whittle#complaint(pattern) abort
  try
    call match('', a:pattern)
    return ''
  catch /^Vim\%((\a\+)\)\=:E/
    return matchstr(v:exception, 'E\d\+: .*')
  endtry
endfunction

function! whittle#is_tilde(text) abort
  try
    let is_same = a:text =~# '\m^~$'
  catch /:E33:/
    " An empty one counts as none.
    let is_same = a:text ==# ''
  endtry
  return is_same
endfunction

" The line, column and groups of each match of the last search that :s would count.
function! whittle#matches(first, last, flags, groups) abort
  let [found, groups] = [[], range(a:groups + 1)]
  let collect = 'len(add(found, [line("."), col("."), mapnew(groups, "submatch(v:val, 1)")]))'
  execute printf('silent keepjumps keeppatterns lockmarks %d,%ds//\=%s/ne%s', a:first, a:last, collect, a:flags)
  return found
endfunction

" Being under :global shows only in how another, on part of the buffer, is refused.
function! whittle#is_under_global() abort
  try
    1global
  catch /^Vim\%((\a\+)\)\=:E/
    return v:exception =~# ':E147:'
  endtry
endfunction

function! whittle#has_closed_fold() abort
  try
    keepjumps folddoclosed throw 'closed'
  catch /^closed$/
    return 1
  endtry
endfunction
