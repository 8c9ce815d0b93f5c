settings:
  utility_name: {value: Pend Oreille PUD, cite: Electric policy §1.1}
  utility_address: {value: "P.O. Box 190\nNewport, WA 99156", cite: Electric policy §6.3}
  utility_phone: {value: 509-447-3137, cite: Electric policy §2}
  utility_email: {value: notices@popud.org, cite: Electric policy §17}
  utility_website: {value: popud.org, cite: Electric policy §2}
