using System.CommandLine;
using SweepCluster.Cli.Commands;
using SweepCluster.Cluster.Service;
using SweepCluster.Inputs.Specs;

namespace SweepCluster.Cli.Settings;

/// <summary>The options that say what people know a sweep by. None is part of its id.</summary>
internal sealed class LabelSettings
{
    private readonly Option<string> nameOption = new("--name")
    {
        Description = "What lists and the dashboard call the sweep. [default: NAME, for NAME.toml]",
        HelpName = "NAME",
    };

    private readonly Option<string> ownerOption = new("--owner")
    {
        Description = "Whose sweep it is. [default: your user name]",
        HelpName = "OWNER",
    };

    private readonly Option<int?> priorityOption = WholeNumber.Option(
        "--priority",
        "Each step up doubles the sweep's share of a cluster's workers. [default: 0]",
        -ClusterLimits.Priority,
        ClusterLimits.Priority);

    public IEnumerable<Option> Options => [nameOption, ownerOption, priorityOption];

    /// <exception cref="SweepServiceException">A name or an owner is not one that a sweep can have.</exception>
    public Submission Describe(ParseResult parsed, SpecFile spec)
    {
        var submission = new Submission(spec.Sweep.JobBytes, spec.Sweep.Options)
        {
            Name = parsed.GetValue(nameOption),
            Owner = parsed.GetValue(ownerOption),
            Priority = parsed.GetValue(priorityOption),
            User = Environment.UserName,
            Inputs = [.. spec.Files.Select(file => new SweepInput(file.Path, file.Sha256))],
        };
        submission.Check();
        return submission;
    }
}
