settings:
  bill_how_to_pay:
    value: >-
      Online at popud.smarthub.coop, where you can also start Auto Pay. By phone, day or night, at 1-844-971-1058.
      By mail, with the stub below. In person at 130 N. Washington Avenue, Newport, Monday to Thursday, 7:00 a.m.
      to 5:30 p.m., or at any hour at the Box Canyon Visitor Center kiosk.
    cite: Electric policy §6.3
  bill_how_to_dispute:
    value: >-
      Call 509-447-3137 and ask for an informal conference with the Customer Service Manager. You may also ask for
      a hearing. Your written request must be made within 10 business days of the bill date, to the Director of
      Customer Services at P.O. Box 190, Newport, WA 99156, or notices@popud.org.
    cite: Electric policy §17; water policy §14
  bill_donation_box: {value: Neighbors-in-Need, cite: Electric policy §8.1}
