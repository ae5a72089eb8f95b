import no_such_package

players = [no_such_package.Bot()]
