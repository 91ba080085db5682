\ENCODING=ISO-8859-1
\Problem name: pn

Minimize
 obj1: x(1)#0 + 2 _e1#1 + 0 w#2 - 3
Subject To
 r#0:  x(1)#0 + _e1#1 - Rgr#0  = 1
 _e#1: <= 2
Bounds
 0 <= x(1)#0 <= 4
 -Inf <= _e1#1 <= 3
 0 <= Rgr#0 <= 2
End
