from sidesway.cli.main import main

main()
