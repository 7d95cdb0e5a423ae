autocmd BufRead,BufNewFile *.rxn setlocal filetype=rxn commentstring=#\ %s
