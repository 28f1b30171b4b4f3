using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Cluster.Operating;

/// <summary>A row of <see cref="OperatorCommands"/>.</summary>
public sealed class OperatorCommand
{
    private readonly Handler handler;

    /// <param name="route">Its path under <c>/api/v1/</c>.</param>
    public OperatorCommand(
        string name, string help, IdUse idUse, string route, Func<ISweepService, string?, CancellationToken, Task<Reply>> handler)
        : this(name, help, idUse, route, [], (service, id, _, cancellation) => handler(service, id, cancellation))
    {
    }

    internal OperatorCommand(string name, string help, IdUse idUse, string route, IReadOnlyList<OperatorOption> options, Handler handler)
    {
        Name = name;
        Help = help;
        IdUse = idUse;
        Route = route;
        Options = options;
        this.handler = handler;
    }

    internal delegate Task<Reply> Handler(
        ISweepService service, string? id, IReadOnlyDictionary<string, string> options, CancellationToken cancellation);

    public string Name { get; }

    public string Help { get; }

    public IdUse IdUse { get; }

    public IReadOnlyList<OperatorOption> Options { get; }

    /// <summary>It changes a sweep. The others only look, and can be watched.</summary>
    public bool Steers { get; init; }

    internal string Route { get; }

    /// <summary>Unless it is set, a command that steers is a POST and any other a GET.</summary>
    internal HttpMethod Method { get => field ?? (Steers ? HttpMethod.Post : HttpMethod.Get); init; }

    /// <exception cref="SweepServiceException">The id is wrong or missing, or the cluster refused or did not answer.</exception>
    public Task<Reply> RunAsync(ISweepService service, string? id, CancellationToken cancellation = default) =>
        RunAsync(service, id, new Dictionary<string, string>(), cancellation);

    /// <param name="options">The value of each of <see cref="Options"/> that was given, by its name.</param>
    /// <exception cref="SweepServiceException">The id or an option is wrong, or the cluster refused or did not answer.</exception>
    public Task<Reply> RunAsync(
        ISweepService service, string? id, IReadOnlyDictionary<string, string> options, CancellationToken cancellation)
    {
        var known = Options.Select(option => option.Name).ToList();
        var unknown = options.Keys.Except(known).FirstOrDefault();
        var fault = (IdUse, id) switch
        {
            (IdUse.Required, null) => $"{Name} needs the id of a sweep.",
            (IdUse.None, not null) => $"{Name} takes no id.",
            _ when unknown is not null => $"{Name} has no option '{unknown}'.{Suggestion.For(unknown, known)}",
            _ => null,
        };
        return fault is null ? handler(service, id, options, cancellation) : throw new SweepServiceException(SweepError.Invalid, fault);
    }
}

/// <summary>A text that a command may be given: <c>--NAME</c> on a command line and in pbm, and <c>?NAME=</c> over HTTP.</summary>
/// <param name="ValueName">What help calls its value.</param>
public sealed record OperatorOption(string Name, string ValueName, string Help);

/// <summary>Whether a command takes the id of a sweep.</summary>
public enum IdUse
{
    None,
    Optional,
    Required,
}
