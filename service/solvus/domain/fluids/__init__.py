"""CO2 and other pure solvents. This is the only package that imports CoolProp."""
