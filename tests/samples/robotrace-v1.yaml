# A config of version 1. Every later arena must read it as it stands.
version: 1
game: robotrace
number: 2000
map: duel
moveTimeout: 1.5
initialGoldPotAmount: 250
goldDecrease: false
min_pot_amount: none
mine-mode: damage
jumps_ok: yes
