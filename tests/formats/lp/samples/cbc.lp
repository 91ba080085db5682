\Problem name: pn

Minimize
OBJROW: - x - y + z
Subject To
r:  x + y + z <= 9
s:  y <= 2.5
Bounds
x <= 5
 x Free
Integers
z 
End
