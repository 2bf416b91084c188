\ z_minus: the best plan for low demand (alpha = 0). Written by fuzzygen.
\ Formulation: tight, equations (1)-(10), the rows that keep closed sites idle, and rows that speed up
\ solvers without moving the optimum.
\ Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
\ 18(2), 2013. names.csv gives the label behind each part of a name.

Minimize
 objective:
\ ship: Y, sent from a warehouse to a customer
  + 2.5 ship(Far,Shop,1)
  + 2.5 ship(Far,Shop,2)
  + 1 ship(Near,Shop,1)
  + 1 ship(Near,Shop,2)
\ open_warehouse: B, 1 if the warehouse opens with this technology
  + 400 open_warehouse(Far)
  + 100 open_warehouse(Near)

Subject To

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far,1):
  + 1 ship(Far,Shop,1)
  - 60 open_warehouse(Far)
  <= 0
 warehouse_capacity(Far,2):
  + 1 ship(Far,Shop,2)
  - 120 open_warehouse(Far)
  <= 0
 warehouse_capacity(Near,1):
  + 1 ship(Near,Shop,1)
  - 60 open_warehouse(Near)
  <= 0
 warehouse_capacity(Near,2):
  + 1 ship(Near,Shop,2)
  - 100 open_warehouse(Near)
  <= 0

\ demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 demand(Shop,1):
  + 1 ship(Far,Shop,1)
  + 1 ship(Near,Shop,1)
  >= 40
 demand(Shop,2):
  + 1 ship(Far,Shop,2)
  + 1 ship(Near,Shop,2)
  >= 80

\ warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 warehouse_serves(Far,Shop):
  + 1 ship(Far,Shop,1)
  + 1 ship(Far,Shop,2)
  - 180 open_warehouse(Far)
  <= 0
 warehouse_serves(Near,Shop):
  + 1 ship(Near,Shop,1)
  + 1 ship(Near,Shop,2)
  - 180 open_warehouse(Near)
  <= 0

\ cover_warehouses: tight: the open warehouses have the hours to ship the period's demand
 cover_warehouses(1):
  + 60 open_warehouse(Far)
  + 60 open_warehouse(Near)
  >= 40
 cover_warehouses(2):
  + 120 open_warehouse(Far)
  + 100 open_warehouse(Near)
  >= 80

Binary
 open_warehouse(Far)
 open_warehouse(Near)

End
\ z_plus: the best plan for high demand (alpha = 1). Written by fuzzygen.
\ Formulation: tight, equations (1)-(10), the rows that keep closed sites idle, and rows that speed up
\ solvers without moving the optimum.
\ Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
\ 18(2), 2013. names.csv gives the label behind each part of a name.

Minimize
 objective:
\ ship: Y, sent from a warehouse to a customer
  + 2.5 ship(Far,Shop,1)
  + 2.5 ship(Far,Shop,2)
  + 1 ship(Near,Shop,1)
  + 1 ship(Near,Shop,2)
\ open_warehouse: B, 1 if the warehouse opens with this technology
  + 400 open_warehouse(Far)
  + 100 open_warehouse(Near)

Subject To

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far,1):
  + 1 ship(Far,Shop,1)
  - 60 open_warehouse(Far)
  <= 0
 warehouse_capacity(Far,2):
  + 1 ship(Far,Shop,2)
  - 120 open_warehouse(Far)
  <= 0
 warehouse_capacity(Near,1):
  + 1 ship(Near,Shop,1)
  - 60 open_warehouse(Near)
  <= 0
 warehouse_capacity(Near,2):
  + 1 ship(Near,Shop,2)
  - 100 open_warehouse(Near)
  <= 0

\ demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 demand(Shop,1):
  + 1 ship(Far,Shop,1)
  + 1 ship(Near,Shop,1)
  >= 60
 demand(Shop,2):
  + 1 ship(Far,Shop,2)
  + 1 ship(Near,Shop,2)
  >= 120

\ warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 warehouse_serves(Far,Shop):
  + 1 ship(Far,Shop,1)
  + 1 ship(Far,Shop,2)
  - 180 open_warehouse(Far)
  <= 0
 warehouse_serves(Near,Shop):
  + 1 ship(Near,Shop,1)
  + 1 ship(Near,Shop,2)
  - 180 open_warehouse(Near)
  <= 0

\ cover_warehouses: tight: the open warehouses have the hours to ship the period's demand
 cover_warehouses(1):
  + 60 open_warehouse(Far)
  + 60 open_warehouse(Near)
  >= 60
 cover_warehouses(2):
  + 120 open_warehouse(Far)
  + 100 open_warehouse(Near)
  >= 120

Binary
 open_warehouse(Far)
 open_warehouse(Near)

End
\ alpha: Zimmermann's compromise, the highest level at which the soft rows and the goal are all met.
\ Written by fuzzygen.
\ Z- = 500
\ Z+ = 900.5
\ Formulation: tight, equations (1)-(10), the rows that keep closed sites idle, and rows that speed up
\ solvers without moving the optimum.
\ Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
\ 18(2), 2013. names.csv gives the label behind each part of a name.

Maximize
 objective:
\ ship: Y, sent from a warehouse to a customer
  + 0 ship(Far,Shop,1)
  + 0 ship(Far,Shop,2)
  + 0 ship(Near,Shop,1)
  + 0 ship(Near,Shop,2)
\ open_warehouse: B, 1 if the warehouse opens with this technology
  + 0 open_warehouse(Far)
  + 0 open_warehouse(Near)
\ alpha: the satisfaction level, from 0 to 1
  + 1 alpha

Subject To

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far,1):
  + 1 ship(Far,Shop,1)
  - 60 open_warehouse(Far)
  <= 0
 warehouse_capacity(Far,2):
  + 1 ship(Far,Shop,2)
  - 120 open_warehouse(Far)
  <= 0
 warehouse_capacity(Near,1):
  + 1 ship(Near,Shop,1)
  - 60 open_warehouse(Near)
  <= 0
 warehouse_capacity(Near,2):
  + 1 ship(Near,Shop,2)
  - 100 open_warehouse(Near)
  <= 0

\ demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 demand(Shop,1):
  + 1 ship(Far,Shop,1)
  + 1 ship(Near,Shop,1)
  - 20 alpha
  >= 40
 demand(Shop,2):
  + 1 ship(Far,Shop,2)
  + 1 ship(Near,Shop,2)
  - 40 alpha
  >= 80

\ warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 warehouse_serves(Far,Shop):
  + 1 ship(Far,Shop,1)
  + 1 ship(Far,Shop,2)
  - 180 open_warehouse(Far)
  <= 0
 warehouse_serves(Near,Shop):
  + 1 ship(Near,Shop,1)
  + 1 ship(Near,Shop,2)
  - 180 open_warehouse(Near)
  <= 0

\ cover_warehouses: tight: the open warehouses have the hours to ship the period's demand
 cover_warehouses(1):
  + 60 open_warehouse(Far)
  + 60 open_warehouse(Near)
  - 20 alpha
  >= 40
 cover_warehouses(2):
  + 120 open_warehouse(Far)
  + 100 open_warehouse(Near)
  - 40 alpha
  >= 80

\ budget: the goal tightens as alpha rises: Z + alpha (Z+ - Z-) <= Z+, in units of 1e0
 budget:
  + 2.5 ship(Far,Shop,1)
  + 2.5 ship(Far,Shop,2)
  + 1 ship(Near,Shop,1)
  + 1 ship(Near,Shop,2)
  + 400 open_warehouse(Far)
  + 100 open_warehouse(Near)
  + 400.5 alpha
  <= 900.5

Bounds
 0 <= alpha <= 1

Binary
 open_warehouse(Far)
 open_warehouse(Near)

End
