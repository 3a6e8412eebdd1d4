from lossmart.cli.app import main

main()
