using System.Text.Json;
using System.Text.RegularExpressions;
using SweepCluster.Engine.Sweeps;

namespace SweepCluster.Cluster.Service;

/// <summary>A job, with what people should know it by. Only the job makes the sweep's id.</summary>
/// <remarks>
/// If the sweep is already known, a name, owner or priority that is given replaces its own, and the rest stays.
/// <see cref="SweepStatus.Previous"/> then says what it had.
/// </remarks>
/// <param name="Job">As <see cref="Sweep.JobBytes"/>. The node checks it again.</param>
public sealed partial record Submission(ReadOnlyMemory<byte> Job, SweepOptions Options)
{
    /// <summary>By default, the name of the spec's file without its extension.</summary>
    public string? Name { get; init; }

    /// <summary>By default, <see cref="User"/>. It is only a label: it gives and takes no rights.</summary>
    public string? Owner { get; init; }

    /// <summary>Each step up doubles the sweep's share of the workers. The default is 0.</summary>
    public int? Priority { get; init; }

    /// <summary>Leaves the name, owner and priority of a known sweep alone, so that those given apply only to a new one.</summary>
    public bool KeepsLabel { get; init; }

    /// <summary>The account that submits it.</summary>
    public string? User { get; init; }

    /// <summary>The spec, and then the other files that the job was read from.</summary>
    public IReadOnlyList<SweepInput> Inputs { get; init; } = [];

    internal string DefaultName => Inputs is [var spec, ..] ? Tidy(Path.GetFileNameWithoutExtension(spec.Path.Replace('\\', '/'))) : "";

    internal string DefaultOwner => Tidy(User ?? "");

    /// <exception cref="SweepServiceException">The name, the owner or the priority is not one that a sweep can have.</exception>
    internal void Check()
    {
        CheckText(Name, "name");
        CheckText(Owner, "owner");
        if (Priority is < -ClusterLimits.Priority or > ClusterLimits.Priority)
        {
            throw new SweepServiceException(
                SweepError.Invalid, $"A sweep's priority must be from -{ClusterLimits.Priority} to {ClusterLimits.Priority}.");
        }
    }

    private static void CheckText(string? text, string what)
    {
        if (text is not null && (text.Trim().Length is 0 or > ClusterLimits.NameLength || Unprintable().IsMatch(text)))
        {
            throw new SweepServiceException(
                SweepError.Invalid, $"A sweep's {what} must be one line of 1 to {ClusterLimits.NameLength} printable characters.");
        }
    }

    /// <summary>Nobody chose a default, so it is made to fit and never refused.</summary>
    private static string Tidy(string text)
    {
        var line = Unprintable().Replace(text, " ").Trim();
        return line[..Math.Min(line.Length, ClusterLimits.NameLength)];
    }

    /// <summary>Matches the characters that could move a terminal's cursor or reorder a line.</summary>
    [GeneratedRegex(@"[\p{Cc}\u2028-\u202e\u2066-\u2069]")]
    private static partial Regex Unprintable();
}

/// <summary>A file that a job was read from.</summary>
/// <param name="Path">As the submitter gave it. The cluster never opens it.</param>
/// <param name="Sha256">The hash of its bytes, in lower-case hexadecimal.</param>
public sealed record SweepInput(string Path, string Sha256);

/// <summary>The part of a <see cref="Submission"/> that nobody types, as the HTTP API takes it in a header.</summary>
internal sealed record SubmissionSource(string? User, IReadOnlyList<SweepInput> Inputs)
{
    /// <summary>A node of an earlier release ignores a header, where it would refuse a parameter.</summary>
    public const string Header = "Sweep-Source";

    /// <summary>A node takes 32 KiB of headers. This is room for about 200 files.</summary>
    private const int LongestHeader = 28_000;

    /// <summary>JSON in ASCII. Files that do not fit are left out, from the last.</summary>
    public string ToHeader()
    {
        var json = JsonSerializer.Serialize(this, ApiJson.Default.SubmissionSource);
        return json.Length <= LongestHeader || Inputs.Count == 0
            ? json
            : (this with { Inputs = [.. Inputs.Take(Inputs.Count * 9 / 10)] }).ToHeader();
    }
}
