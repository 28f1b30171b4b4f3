using SweepCluster.Cluster.Service;

namespace SweepCluster.Cluster.Operating;

/// <summary>A row of <see cref="OperatorCommands"/>.</summary>
/// <param name="route">Its path under <c>/api/v1/</c>.</param>
public sealed class OperatorCommand(
    string name, string help, IdUse idUse, string route, Func<ISweepService, string?, CancellationToken, Task<Reply>> handler)
{
    public string Name => name;

    public string Help => help;

    public IdUse IdUse => idUse;

    /// <summary>It changes a sweep, and so is a POST. The others only look, and can be watched.</summary>
    public bool Steers { get; init; }

    internal string Route => route;

    /// <exception cref="SweepServiceException">The id is wrong or missing, or the cluster refused or did not answer.</exception>
    public Task<Reply> RunAsync(ISweepService service, string? id, CancellationToken cancellation = default) => (idUse, id) switch
    {
        (IdUse.Required, null) => throw new SweepServiceException(SweepError.Invalid, $"{name} needs the id of a sweep."),
        (IdUse.None, not null) => throw new SweepServiceException(SweepError.Invalid, $"{name} takes no id."),
        _ => handler(service, id, cancellation),
    };
}

/// <summary>Whether a command takes the id of a sweep, which is the only argument that any has.</summary>
public enum IdUse
{
    None,
    Optional,
    Required,
}
