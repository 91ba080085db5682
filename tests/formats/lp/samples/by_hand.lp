\ Every form of term, row and bound.
Maximize
 profit: 3chairs + 5 tables - 0.5 * waste
   + stock + 10
Subject To
 saw:   chairs <= 4
 lathe: 2 tables =< 12
 paint: 3 chairs + 2 tables
        - waste < 18
 mix:   -2 <= chairs - tables <= 8
        stock + waste = 1.5e0
Bounds
 waste <= 3
 -inf <= stock <= 1
 tables >= 1
 chairs free
End
