from rarerain._cli import main

main()
