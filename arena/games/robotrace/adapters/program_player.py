"""Calls a bot in any language, which reads and writes YAML records."""

from typing import ClassVar

from arena.core.bots.kinds import Program
from arena.core.errors import BotError
from arena.core.player import Player
from arena.core.tasks import Task
from arena.games.robotrace.adapters.status_updater import StatusKeeper
from arena.games.robotrace.model.messages import Briefing, Observation, Orders
from arena.games.robotrace.wire import yaml_records
from arena.transports.programs.command_line import CommandTransport, command_transport
from arena.transports.workspace.seat_dir import SeatDir


class ProgramPlayer(Player):
    transport: CommandTransport
    orders_type: ClassVar[type[Orders]] = Orders
    """A variant sets its subclass here. Each added field is a key of the answer to `move`."""

    def __init__(self, program: Program, seat_dir: SeatDir, _settings: object) -> None:
        super().__init__(program.name, command_transport(program, seat_dir))

    def ask(self, request: Briefing | Observation, seconds: float) -> Task[Orders | None]:
        call = self.transport.call
        if isinstance(request, Briefing):
            self._updater = StatusKeeper(request)
            record = yaml_records.reset_record(*request.reset_arguments)
            self.rename(yaml_records.read_name((yield from call("reset", record, seconds))))
            return None
        try:
            record = yaml_records.round_begin_record(request.round)
            yaml_records.check_round_begin_answer((yield from call("round_begin", record, seconds)))
        except BotError as error:
            if error.final:
                raise
            self.add_fault(error.fault)
        record = yaml_records.move_record(self._updater.update(request))
        answer = yield from call("move", record, seconds)
        return yaml_records.read_orders(answer, self.add_fault, self.orders_type)
