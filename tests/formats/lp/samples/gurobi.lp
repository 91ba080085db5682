\ Model my model
\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  f[a,1] + f[c-d,1] + y + z + b + i + 0 unused + 2.5 Constant
Subject To
 rng: y + z + Rgrng = 3
 empty: <= 2
 free: y - i <= 1e+100
Lazy Constraints 2
 lazy: y <= 9
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 f[a,1] <= 4
 f[c-d,1] <= 4
 y free
 -infinity <= z <= -2
 b = 1
 i <= 7
 Rgrng <= 2
 Constant = 1
Binaries
 b
Generals
 i
End
