from symrel.cli import main

main()
