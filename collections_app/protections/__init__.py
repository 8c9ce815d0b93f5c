"""What keeps a household connected while it owes: arrangements, winter, medical holds and disputes."""
