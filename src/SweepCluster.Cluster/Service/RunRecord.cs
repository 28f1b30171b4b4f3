using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace SweepCluster.Cluster.Service;

/// <summary><c>run.json</c>: how the results came about. It is the one output that differs from run to run.</summary>
/// <param name="Status">The sweep's final status.</param>
internal sealed record RunRecord(SweepStatus Status, IReadOnlyList<NodeStatus> Nodes)
{
    public const string FileName = "run.json";

    /// <summary>When the command began that ran the sweep. Null if results are only fetched: the times are then the sweep's own.</summary>
    public DateTimeOffset? CommandStarted { get; init; }

    /// <summary>The tiles that were not yet done when that command began.</summary>
    public long TilesComputed { get; init; }

    /// <summary>The files that the job was read from. Unless it is set, they are those of the first submission.</summary>
    public IReadOnlyList<SweepInput> Inputs { get; init; } = Status.Inputs;

    public void Write(Stream stream)
    {
        using (var json = new Utf8JsonWriter(
            stream, new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            json.WriteNumber("format", 1);
            json.WriteString("id", Status.Id);
            json.WriteString("name", Status.Name);
            json.WriteString("owner", Status.Owner);
            WriteVersions(json);
            WriteInputs(json);
            WriteTimes(json);
            WriteWork(json);
            WriteNodes(json);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    private static void WriteVersions(Utf8JsonWriter json)
    {
        json.WriteStartObject("versions");
        json.WriteString(
            "sweep", typeof(RunRecord).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion);
        json.WriteString("dotnet", Environment.Version.ToString());
        json.WriteString("os", RuntimeInformation.OSDescription);
        json.WriteString("platform", RuntimeInformation.RuntimeIdentifier);
        json.WriteEndObject();
    }

    private void WriteInputs(Utf8JsonWriter json)
    {
        json.WriteStartArray("inputs");
        foreach (var input in Inputs)
        {
            json.WriteStartObject();
            json.WriteString("path", input.Path);
            json.WriteString("sha256", input.Sha256);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private void WriteTimes(Utf8JsonWriter json)
    {
        var started = CommandStarted ?? Status.Submitted;
        var ended = CommandStarted is null ? Status.Finished : DateTimeOffset.UtcNow;
        json.WriteStartObject("times");
        json.WriteString("submitted", Status.Submitted.UtcDateTime);
        json.WriteString("started", started.UtcDateTime);
        if (ended is { } finished)
        {
            // Two nodes may have read the two times, each from its own clock.
            json.WriteString("finished", finished.UtcDateTime);
            json.WriteNumber("seconds", Math.Round(Math.Max(0, (finished - started).TotalSeconds), 3));
        }
        else
        {
            json.WriteNull("finished");
            json.WriteNull("seconds");
        }

        json.WriteEndObject();
    }

    private void WriteWork(Utf8JsonWriter json)
    {
        json.WriteNumber("points", Status.Points);
        json.WriteStartObject("tiles");
        json.WriteNumber("total", Status.Tiles);
        json.WriteNumber("computed", TilesComputed);
        json.WriteNumber("retried_leases", Status.Retries);
        json.WriteStartObject("kept");
        foreach (var alike in Status.Phases.Where(phase => phase.TilesKept > 0).GroupBy(phase => phase.Name))
        {
            json.WriteNumber(alike.Key, alike.Sum(phase => phase.TilesKept));
        }

        json.WriteEndObject();
        json.WriteString("kept_from", Status.KeptFrom);
        json.WriteEndObject();
    }

    private void WriteNodes(Utf8JsonWriter json)
    {
        json.WriteStartArray("nodes");
        foreach (var node in Nodes)
        {
            json.WriteStartObject();
            json.WriteString("address", node.Address);
            json.WriteStartArray("roles");
            foreach (var role in node.Roles)
            {
                json.WriteStringValue(role);
            }

            json.WriteEndArray();
            json.WriteNumber("threads", node.Threads);
            if (node.Width is { } width)
            {
                json.WriteNumber("simd_bits", (int)width);
            }

            json.WriteString("fingerprint", node.Fingerprint);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
