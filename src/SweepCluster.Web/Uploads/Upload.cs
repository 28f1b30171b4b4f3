using System.Text;
using Microsoft.AspNetCore.Http;
using SweepCluster.Cluster.Api;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Inputs;
using SweepCluster.Inputs.Specs;
using SweepCluster.Inputs.Text;

namespace SweepCluster.Web.Uploads;

/// <summary>A spec and its files, in a private folder that lasts as long as the request.</summary>
/// <remarks>
/// Each file lies alone in a numbered folder, so that the sender chooses no folder. It keeps the last part of its name, since that
/// is a part of the job: the report cites it, and a model is called after its file.
/// </remarks>
internal sealed class Upload : IDisposable
{
    public const int MostFiles = 1_000;

    private const int LongestName = 1_000;
    private const int LongestFileNameBytes = 255;

    private readonly UploadFolder folder = new();

    /// <summary>Where each file lies, by the name under which it was sent.</summary>
    private readonly Dictionary<string, string> stored = [];

    /// <summary>Stores a file, and returns its name with forward slashes.</summary>
    /// <exception cref="BadHttpRequestException">The name is taken or leads outside the upload, or there are too many files.</exception>
    public async Task<string> AddAsync(string sentName, Stream content, CancellationToken cancellation)
    {
        var name = sentName.Replace('\\', '/');
        if (Fault(name) is { } fault)
        {
            throw new BadHttpRequestException(fault);
        }

        var path = Path.Combine(folder.Add(stored.Count), name.Split('/')[^1]);
        await using var file = new FileStream(path, FileMode.CreateNew, FileAccess.Write);
        await content.CopyToAsync(file, cancellation);
        stored[name] = path;
        return name;
    }

    /// <summary>Reads and checks the spec, which can name only the other files of this upload.</summary>
    /// <exception cref="RefusedRequestException">A file is at fault. The message calls it as the sender did.</exception>
    public Submission Read(string specName, SweepOptions options)
    {
        try
        {
            var spec = SpecFile.Load(stored[specName], options, new SentFiles(specName, stored));
            var inputs = spec.Files.Select(file => new SweepInput(AsSent(file.Path), file.Sha256));
            return new(spec.Sweep.JobBytes, options) { Inputs = [.. inputs] };
        }
        catch (InputException fault)
        {
            var body = new ApiError(AsSent(fault.Message))
            {
                File = AsSent(fault.Place.File),
                Line = fault.Place.Line,
                Column = fault.Place.Column,
                Cause = AsSent(fault.Cause),
            };
            throw new RefusedRequestException(StatusCodes.Status400BadRequest, body);
        }
    }

    public void Dispose() => folder.Dispose();

    /// <summary>Windows takes names such as <c>NUL</c> for devices, and drops the dots and spaces that end a name.</summary>
    private static bool IsFileName(string name) =>
        name is not ("" or ".")
        && !name.AsSpan().ContainsAny(Path.GetInvalidFileNameChars())
        && Path.GetFileName(Path.GetFullPath(Path.Combine(Path.GetTempPath(), name))) == name;

    private string? Fault(string name)
    {
        var parts = name.Split('/');
        if (name.Length > LongestName || Encoding.UTF8.GetByteCount(parts[^1]) > LongestFileNameBytes || name.Any(char.IsControl))
        {
            return "A file's name is too long, or has a control character in it.";
        }

        if (name is ['/', ..] or [_, ':', ..] || parts.Contains(".."))
        {
            return $"'{name}' leads outside the upload. Send the file under its own name, with no '..' and no leading slash.";
        }

        if (!IsFileName(parts[^1]))
        {
            return $"'{name}' is no file name.";
        }

        if (stored.ContainsKey(name))
        {
            return $"Two files are called '{name}'. Send each under the path that the spec gives, such as 'data/{parts[^1]}'.";
        }

        return stored.Count > MostFiles ? $"A spec may come with {MostFiles:N0} files at most." : null;
    }

    private string AsSent(string text) =>
        stored.Aggregate(text, (changed, file) => changed.Replace(file.Value, file.Key, StringComparison.Ordinal));
}
