using SweepCluster.Cluster.Service;

namespace SweepCluster.Cluster.Operating;

/// <summary>The table of what an operator can ask. The command line, the HTTP API and pbm each serve all of it.</summary>
public static class OperatorCommands
{
    public const string IdHelp = "The sweep's id, or a start of it that no other sweep shares.";

    public static OperatorCommand Status { get; } = new(
        "status",
        "Show every sweep, or one sweep's progress and best fits so far.",
        IdUse.Optional,
        "sweeps/{id?}",
        [
            new("name", "TEXT", "List only the sweeps whose name has this in it."),
            new("owner", "OWNER", "List only this owner's sweeps."),
            new("state", "STATE[,STATE]", "List only the sweeps that are running, paused, finished, cancelled or failed."),
        ],
        StatusAsync);

    public static OperatorCommand Nodes { get; } = new(
        "nodes", "Show the cluster's nodes and what each is doing.", IdUse.None, "nodes",
        async (service, _, cancellation) => NodeText.List(await service.NodesAsync(cancellation)));

    public static OperatorCommand Pause { get; } = Steering(
        "pause", "Stop computing a sweep until it is resumed.", (service, id, token) => service.PauseAsync(id, token));

    public static OperatorCommand Resume { get; } = Steering(
        "resume", "Go on with a paused sweep.", (service, id, token) => service.ResumeAsync(id, token));

    public static OperatorCommand Cancel { get; } = Steering(
        "cancel", "End a sweep. Submitted again, it goes on from there.", (service, id, token) => service.CancelAsync(id, token));

    public static OperatorCommand Delete { get; } = new(
        "delete", "Remove a sweep that has ended, with its results, and free its space.", IdUse.Required, "sweeps/{id}",
        async (service, id, cancellation) => SweepText.Deleted(await service.DeleteAsync(id!, cancellation)))
    {
        Steers = true,
        Method = HttpMethod.Delete,
    };

    public static IReadOnlyList<OperatorCommand> All { get; } = [Status, Nodes, Pause, Resume, Cancel, Delete];

    private static async Task<Reply> StatusAsync(
        ISweepService service, string? id, IReadOnlyDictionary<string, string> options, CancellationToken cancellation)
    {
        var states = SweepFilter.ParseStates(options.GetValueOrDefault("state"));
        var filter = new SweepFilter(options.GetValueOrDefault("name"), options.GetValueOrDefault("owner"), states);
        if (id is null)
        {
            return SweepText.List(await service.ListAsync(cancellation), filter);
        }

        return filter.AdmitsAll
            ? SweepText.Detail(await service.StatusAsync(id, cancellation))
            : throw new SweepServiceException(SweepError.Invalid, "status takes an id or filters, but not both.");
    }

    private static OperatorCommand Steering(
        string name, string help, Func<ISweepService, string, CancellationToken, Task<SweepStatus>> steer) =>
        new(name, help, IdUse.Required, $"sweeps/{{id}}/{name}", async (service, id, token) =>
            SweepText.Outcome(await steer(service, id!, token)))
        {
            Steers = true,
        };
}
