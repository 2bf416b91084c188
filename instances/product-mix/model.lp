\ A made-up workshop: how many tables, chairs and shelves to make in a month.
Maximize
 profit: 90 tables + 35 chairs + 50 shelves - 900 second_shift
Subject To
 timber: 12 tables + 4 chairs + 7 shelves <= 2400
 hours_joinery: 5 tables + 2.5 chairs + 2 shelves - 250 second_shift <= 800
 hours_finishing: 2 tables + chairs + 1.5 shelves <= 480
 chairs_ordered: chairs >= 120
Bounds
 shelves <= 150
Binary
 second_shift
End
