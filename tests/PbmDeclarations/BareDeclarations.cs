// Not Petabridge.Cmd, and not taken from it. Each signature is inferred from public programs that call it, such as
// petabridge/petabridge.cmd-quickstart, and promises no more than those calls show. Add a member only when such a program uses it.
#nullable disable

using Akka.Actor;

namespace Petabridge.Cmd
{
    public sealed class ArgumentDefinitionBuilder
    {
        public extern ArgumentDefinitionBuilder WithName(string name);

        public extern ArgumentDefinitionBuilder WithDescription(string description);

        public extern ArgumentDefinitionBuilder WithSwitch(string text);

        public extern ArgumentDefinitionBuilder IsMandatory(bool isMandatory);
    }

    public sealed class CommandDefinitionBuilder
    {
        public extern CommandDefinitionBuilder WithName(string name);

        public extern CommandDefinitionBuilder WithDescription(string description);

        public extern CommandDefinitionBuilder WithArgument(Func<ArgumentDefinitionBuilder, ArgumentDefinitionBuilder> define);

        public extern CommandDefinition Build();
    }

    public sealed class CommandDefinition;

    public sealed class CommandPalette
    {
        public extern CommandPalette(string name, IEnumerable<CommandDefinition> commands);
    }

    public sealed class Command
    {
        public extern IEnumerable<Tuple<string, string>> Arguments { get; }
    }

    public sealed class CommandResponse
    {
        public extern CommandResponse(string text);
    }

    public sealed class ErroredCommandResponse
    {
        public extern ErroredCommandResponse(string text);
    }
}

namespace Petabridge.Cmd.Host
{
    public sealed class PetabridgeCmd
    {
        public static extern PetabridgeCmd Get(ActorSystem system);

        public extern void RegisterCommandPalette(CommandPaletteHandler handler);

        public extern void Start();
    }

    public abstract class CommandPaletteHandler
    {
        protected extern CommandPaletteHandler(CommandPalette palette);

        public abstract Props HandlerProps { get; }
    }

    public abstract class CommandHandlerActor : ActorBase
    {
        protected extern CommandHandlerActor(CommandPalette palette);

        protected extern void Process(string name, Action<Command> handle);

        protected override extern bool Receive(object message);
    }
}

namespace Petabridge.Cmd.Cluster
{
    public static class ClusterCommands
    {
        public static extern Host.CommandPaletteHandler Instance { get; }
    }
}

namespace Petabridge.Cmd.Cluster.Sharding
{
    public static class ClusterShardingCommands
    {
        public static extern Host.CommandPaletteHandler Instance { get; }
    }
}
