\ z_minus: the best plan for low demand (alpha = 0). Written by fuzzygen.
\ Formulation: tight, equations (1)-(10), the rows that keep closed sites idle, and rows that speed up
\ solvers without moving the optimum.
\ Numbers in brackets are equations in Lopez-Santana, Mendez-Giraldo and Franco-Franco, Ingenieria
\ 18(2), 2013. names.csv gives the label behind each part of a name.

Minimize
 objective:
\ make: X, made at a plant and sent to a warehouse
  + 1.4 make(Mill,Far,bread)
  + 1.1 make(Mill,Far,flour)
  + 1.4 make(Mill,Near,bread)
  + 1.1 make(Mill,Near,flour)
\ ship: Y, sent from a warehouse to a customer
  + 2.5 ship(Far,Shop,bread)
  + 1 ship(Near,Shop,bread)
\ supply: parts sent from a supplier to a plant
  + 0.5 supply(Farm,Mill,wheat)
\ buy: sent from a supplier to a warehouse
  + 0.3 buy(Farm,Near,wheat)
\ feed: parts sent from a warehouse to a plant
  + 0.1 feed(Near,Mill,flour)
  + 0.1 feed(Near,Mill,wheat)
\ stock: W, held at the end of a period
  + 0 stock(Far,bread)
  + 0 stock(Far,flour)
  + 0 stock(Far,wheat)
  + 0 stock(Near,bread)
  + 0 stock(Near,flour)
  + 0 stock(Near,wheat)
\ open_supplier: 1 if the supplier opens with this technology
  + 10 open_supplier(Farm)
\ open_plant: A, 1 if the plant opens with this technology
  + 50 open_plant(Mill)
\ open_warehouse: B, 1 if the warehouse opens with this technology
  + 400 open_warehouse(Far)
  + 100 open_warehouse(Near)
\ own: made at a plant for its own use
  + 0.1 own(Mill,flour)

Subject To

\ supplier_capacity: hours worked are within capacity if open, which is capped at what demand could use
 supplier_capacity(Farm):
  + 1 supply(Farm,Mill,wheat)
  + 1 buy(Farm,Near,wheat)
  - 37.5 open_supplier(Farm)
  <= 0

\ plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 plant_capacity(Mill):
  + 1 make(Mill,Far,bread)
  + 1 make(Mill,Far,flour)
  + 1 make(Mill,Near,bread)
  + 1 make(Mill,Near,flour)
  + 1 own(Mill,flour)
  - 90 open_plant(Mill)
  <= 0

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far):
  + 1 ship(Far,Shop,bread)
  - 60 open_warehouse(Far)
  <= 0
 warehouse_capacity(Near):
  + 1 ship(Near,Shop,bread)
  + 1 feed(Near,Mill,flour)
  + 1 feed(Near,Mill,wheat)
  - 100 open_warehouse(Near)
  <= 0

\ balance: (8) stock is the stock before, plus what arrives, less what leaves
 balance(Far,bread):
  + 1 stock(Far,bread)
  - 1 make(Mill,Far,bread)
  + 1 ship(Far,Shop,bread)
  = 0
 balance(Far,flour):
  + 1 stock(Far,flour)
  - 1 make(Mill,Far,flour)
  = 0
 balance(Far,wheat):
  + 1 stock(Far,wheat)
  = 0
 balance(Near,bread):
  + 1 stock(Near,bread)
  - 1 make(Mill,Near,bread)
  + 1 ship(Near,Shop,bread)
  = 0
 balance(Near,flour):
  + 1 stock(Near,flour)
  - 1 make(Mill,Near,flour)
  + 1 feed(Near,Mill,flour)
  = 0
 balance(Near,wheat):
  + 1 stock(Near,wheat)
  - 1 buy(Farm,Near,wheat)
  + 1 feed(Near,Mill,wheat)
  = 0

\ demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 demand(Shop,bread):
  + 1 ship(Far,Shop,bread)
  + 1 ship(Near,Shop,bread)
  >= 40

\ warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 warehouse_empty(Far):
  + 1 stock(Far,bread)
  + 1 stock(Far,flour)
  + 1 stock(Far,wheat)
  - 127.5 open_warehouse(Far)
  <= 0
 warehouse_empty(Near):
  + 1 stock(Near,bread)
  + 1 stock(Near,flour)
  + 1 stock(Near,wheat)
  - 127.5 open_warehouse(Near)
  <= 0

\ parts: what a plant's recipes use is what arrives, plus what it makes itself
 parts(Mill,flour):
  - 1 feed(Near,Mill,flour)
  - 1 own(Mill,flour)
  + 0.5 make(Mill,Far,bread)
  + 0.5 make(Mill,Near,bread)
  = 0
 parts(Mill,wheat):
  - 1 supply(Farm,Mill,wheat)
  - 1 feed(Near,Mill,wheat)
  + 1.25 make(Mill,Far,flour)
  + 1.25 make(Mill,Near,flour)
  + 1.25 own(Mill,flour)
  = 0

\ warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 warehouse_serves(Far,Shop):
  + 1 ship(Far,Shop,bread)
  - 60 open_warehouse(Far)
  <= 0
 warehouse_serves(Near,Shop):
  + 1 ship(Near,Shop,bread)
  - 60 open_warehouse(Near)
  <= 0

\ cover_plants: tight: the open plants have the hours to make the demand so far
 cover_plants:
  + 60 open_plant(Mill)
  >= 40

\ cover_warehouses: tight: the open warehouses have the hours to ship the period's demand
 cover_warehouses:
  + 60 open_warehouse(Far)
  + 60 open_warehouse(Near)
  >= 40

Binary
 open_supplier(Farm)
 open_plant(Mill)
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
\ make: X, made at a plant and sent to a warehouse
  + 1.4 make(Mill,Far,bread)
  + 1.1 make(Mill,Far,flour)
  + 1.4 make(Mill,Near,bread)
  + 1.1 make(Mill,Near,flour)
\ ship: Y, sent from a warehouse to a customer
  + 2.5 ship(Far,Shop,bread)
  + 1 ship(Near,Shop,bread)
\ supply: parts sent from a supplier to a plant
  + 0.5 supply(Farm,Mill,wheat)
\ buy: sent from a supplier to a warehouse
  + 0.3 buy(Farm,Near,wheat)
\ feed: parts sent from a warehouse to a plant
  + 0.1 feed(Near,Mill,flour)
  + 0.1 feed(Near,Mill,wheat)
\ stock: W, held at the end of a period
  + 0 stock(Far,bread)
  + 0 stock(Far,flour)
  + 0 stock(Far,wheat)
  + 0 stock(Near,bread)
  + 0 stock(Near,flour)
  + 0 stock(Near,wheat)
\ open_supplier: 1 if the supplier opens with this technology
  + 10 open_supplier(Farm)
\ open_plant: A, 1 if the plant opens with this technology
  + 50 open_plant(Mill)
\ open_warehouse: B, 1 if the warehouse opens with this technology
  + 400 open_warehouse(Far)
  + 100 open_warehouse(Near)
\ own: made at a plant for its own use
  + 0.1 own(Mill,flour)

Subject To

\ supplier_capacity: hours worked are within capacity if open, which is capped at what demand could use
 supplier_capacity(Farm):
  + 1 supply(Farm,Mill,wheat)
  + 1 buy(Farm,Near,wheat)
  - 37.5 open_supplier(Farm)
  <= 0

\ plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 plant_capacity(Mill):
  + 1 make(Mill,Far,bread)
  + 1 make(Mill,Far,flour)
  + 1 make(Mill,Near,bread)
  + 1 make(Mill,Near,flour)
  + 1 own(Mill,flour)
  - 90 open_plant(Mill)
  <= 0

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far):
  + 1 ship(Far,Shop,bread)
  - 60 open_warehouse(Far)
  <= 0
 warehouse_capacity(Near):
  + 1 ship(Near,Shop,bread)
  + 1 feed(Near,Mill,flour)
  + 1 feed(Near,Mill,wheat)
  - 100 open_warehouse(Near)
  <= 0

\ balance: (8) stock is the stock before, plus what arrives, less what leaves
 balance(Far,bread):
  + 1 stock(Far,bread)
  - 1 make(Mill,Far,bread)
  + 1 ship(Far,Shop,bread)
  = 0
 balance(Far,flour):
  + 1 stock(Far,flour)
  - 1 make(Mill,Far,flour)
  = 0
 balance(Far,wheat):
  + 1 stock(Far,wheat)
  = 0
 balance(Near,bread):
  + 1 stock(Near,bread)
  - 1 make(Mill,Near,bread)
  + 1 ship(Near,Shop,bread)
  = 0
 balance(Near,flour):
  + 1 stock(Near,flour)
  - 1 make(Mill,Near,flour)
  + 1 feed(Near,Mill,flour)
  = 0
 balance(Near,wheat):
  + 1 stock(Near,wheat)
  - 1 buy(Farm,Near,wheat)
  + 1 feed(Near,Mill,wheat)
  = 0

\ demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 demand(Shop,bread):
  + 1 ship(Far,Shop,bread)
  + 1 ship(Near,Shop,bread)
  >= 60

\ warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 warehouse_empty(Far):
  + 1 stock(Far,bread)
  + 1 stock(Far,flour)
  + 1 stock(Far,wheat)
  - 127.5 open_warehouse(Far)
  <= 0
 warehouse_empty(Near):
  + 1 stock(Near,bread)
  + 1 stock(Near,flour)
  + 1 stock(Near,wheat)
  - 127.5 open_warehouse(Near)
  <= 0

\ parts: what a plant's recipes use is what arrives, plus what it makes itself
 parts(Mill,flour):
  - 1 feed(Near,Mill,flour)
  - 1 own(Mill,flour)
  + 0.5 make(Mill,Far,bread)
  + 0.5 make(Mill,Near,bread)
  = 0
 parts(Mill,wheat):
  - 1 supply(Farm,Mill,wheat)
  - 1 feed(Near,Mill,wheat)
  + 1.25 make(Mill,Far,flour)
  + 1.25 make(Mill,Near,flour)
  + 1.25 own(Mill,flour)
  = 0

\ warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 warehouse_serves(Far,Shop):
  + 1 ship(Far,Shop,bread)
  - 60 open_warehouse(Far)
  <= 0
 warehouse_serves(Near,Shop):
  + 1 ship(Near,Shop,bread)
  - 60 open_warehouse(Near)
  <= 0

\ cover_plants: tight: the open plants have the hours to make the demand so far
 cover_plants:
  + 60 open_plant(Mill)
  >= 60

\ cover_warehouses: tight: the open warehouses have the hours to ship the period's demand
 cover_warehouses:
  + 60 open_warehouse(Far)
  + 60 open_warehouse(Near)
  >= 60

Binary
 open_supplier(Farm)
 open_plant(Mill)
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
\ make: X, made at a plant and sent to a warehouse
  + 0 make(Mill,Far,bread)
  + 0 make(Mill,Far,flour)
  + 0 make(Mill,Near,bread)
  + 0 make(Mill,Near,flour)
\ ship: Y, sent from a warehouse to a customer
  + 0 ship(Far,Shop,bread)
  + 0 ship(Near,Shop,bread)
\ supply: parts sent from a supplier to a plant
  + 0 supply(Farm,Mill,wheat)
\ buy: sent from a supplier to a warehouse
  + 0 buy(Farm,Near,wheat)
\ feed: parts sent from a warehouse to a plant
  + 0 feed(Near,Mill,flour)
  + 0 feed(Near,Mill,wheat)
\ stock: W, held at the end of a period
  + 0 stock(Far,bread)
  + 0 stock(Far,flour)
  + 0 stock(Far,wheat)
  + 0 stock(Near,bread)
  + 0 stock(Near,flour)
  + 0 stock(Near,wheat)
\ open_supplier: 1 if the supplier opens with this technology
  + 0 open_supplier(Farm)
\ open_plant: A, 1 if the plant opens with this technology
  + 0 open_plant(Mill)
\ open_warehouse: B, 1 if the warehouse opens with this technology
  + 0 open_warehouse(Far)
  + 0 open_warehouse(Near)
\ own: made at a plant for its own use
  + 0 own(Mill,flour)
\ alpha: the satisfaction level, from 0 to 1
  + 1 alpha

Subject To

\ supplier_capacity: hours worked are within capacity if open, which is capped at what demand could use
 supplier_capacity(Farm):
  + 1 supply(Farm,Mill,wheat)
  + 1 buy(Farm,Near,wheat)
  - 37.5 open_supplier(Farm)
  <= 0

\ plant_capacity: (2) hours worked are within capacity if open, which is capped at what demand could use
 plant_capacity(Mill):
  + 1 make(Mill,Far,bread)
  + 1 make(Mill,Far,flour)
  + 1 make(Mill,Near,bread)
  + 1 make(Mill,Near,flour)
  + 1 own(Mill,flour)
  - 90 open_plant(Mill)
  <= 0

\ warehouse_capacity: (3) hours worked are within capacity if open, which is capped at what demand could use
 warehouse_capacity(Far):
  + 1 ship(Far,Shop,bread)
  - 60 open_warehouse(Far)
  <= 0
 warehouse_capacity(Near):
  + 1 ship(Near,Shop,bread)
  + 1 feed(Near,Mill,flour)
  + 1 feed(Near,Mill,wheat)
  - 100 open_warehouse(Near)
  <= 0

\ balance: (8) stock is the stock before, plus what arrives, less what leaves
 balance(Far,bread):
  + 1 stock(Far,bread)
  - 1 make(Mill,Far,bread)
  + 1 ship(Far,Shop,bread)
  = 0
 balance(Far,flour):
  + 1 stock(Far,flour)
  - 1 make(Mill,Far,flour)
  = 0
 balance(Far,wheat):
  + 1 stock(Far,wheat)
  = 0
 balance(Near,bread):
  + 1 stock(Near,bread)
  - 1 make(Mill,Near,bread)
  + 1 ship(Near,Shop,bread)
  = 0
 balance(Near,flour):
  + 1 stock(Near,flour)
  - 1 make(Mill,Near,flour)
  + 1 feed(Near,Mill,flour)
  = 0
 balance(Near,wheat):
  + 1 stock(Near,wheat)
  - 1 buy(Farm,Near,wheat)
  + 1 feed(Near,Mill,wheat)
  = 0

\ demand: (9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1
 demand(Shop,bread):
  + 1 ship(Far,Shop,bread)
  + 1 ship(Near,Shop,bread)
  - 20 alpha
  >= 40

\ warehouse_empty: a closed warehouse ends with no stock, and so receives nothing
 warehouse_empty(Far):
  + 1 stock(Far,bread)
  + 1 stock(Far,flour)
  + 1 stock(Far,wheat)
  - 127.5 open_warehouse(Far)
  <= 0
 warehouse_empty(Near):
  + 1 stock(Near,bread)
  + 1 stock(Near,flour)
  + 1 stock(Near,wheat)
  - 127.5 open_warehouse(Near)
  <= 0

\ parts: what a plant's recipes use is what arrives, plus what it makes itself
 parts(Mill,flour):
  - 1 feed(Near,Mill,flour)
  - 1 own(Mill,flour)
  + 0.5 make(Mill,Far,bread)
  + 0.5 make(Mill,Near,bread)
  = 0
 parts(Mill,wheat):
  - 1 supply(Farm,Mill,wheat)
  - 1 feed(Near,Mill,wheat)
  + 1.25 make(Mill,Far,flour)
  + 1.25 make(Mill,Near,flour)
  + 1.25 own(Mill,flour)
  = 0

\ warehouse_serves: tight: only an open warehouse serves a customer, and with no more than it could want
 warehouse_serves(Far,Shop):
  + 1 ship(Far,Shop,bread)
  - 60 open_warehouse(Far)
  <= 0
 warehouse_serves(Near,Shop):
  + 1 ship(Near,Shop,bread)
  - 60 open_warehouse(Near)
  <= 0

\ cover_plants: tight: the open plants have the hours to make the demand so far
 cover_plants:
  + 60 open_plant(Mill)
  - 20 alpha
  >= 40

\ cover_warehouses: tight: the open warehouses have the hours to ship the period's demand
 cover_warehouses:
  + 60 open_warehouse(Far)
  + 60 open_warehouse(Near)
  - 20 alpha
  >= 40

\ budget: the goal tightens as alpha rises: Z + alpha (Z+ - Z-) <= Z+, in units of 1e0
 budget:
  + 1.4 make(Mill,Far,bread)
  + 1.1 make(Mill,Far,flour)
  + 1.4 make(Mill,Near,bread)
  + 1.1 make(Mill,Near,flour)
  + 2.5 ship(Far,Shop,bread)
  + 1 ship(Near,Shop,bread)
  + 0.5 supply(Farm,Mill,wheat)
  + 0.3 buy(Farm,Near,wheat)
  + 0.1 feed(Near,Mill,flour)
  + 0.1 feed(Near,Mill,wheat)
  + 10 open_supplier(Farm)
  + 50 open_plant(Mill)
  + 400 open_warehouse(Far)
  + 100 open_warehouse(Near)
  + 0.1 own(Mill,flour)
  + 400.5 alpha
  <= 900.5

Bounds
 0 <= alpha <= 1

Binary
 open_supplier(Farm)
 open_plant(Mill)
 open_warehouse(Far)
 open_warehouse(Near)

End
