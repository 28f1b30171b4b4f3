using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;
using SweepCluster.Cluster.Service;
using SweepCluster.Engine.Sweeps;
using SweepCluster.Web.Sharing;

namespace SweepCluster.Web.Uploads;

/// <summary>Reads a form with one part <c>spec</c>, and a part <c>file</c> for each file that the spec names.</summary>
internal static class SpecForm
{
    private const string Shape = "The form takes one part 'spec', and a part 'file' for each file that the spec names.";
    private const string UnnamedSpec = "spec.toml";
    private const int LongestBoundary = 200;
    private const int BufferBytes = 64 << 10;

    public static async Task<Submission> ReadAsync(HttpRequest request, SweepOptions options)
    {
        using var upload = new Upload();
        var specName = await ReceiveAsync(request, upload) ?? throw new BadHttpRequestException($"There is no part 'spec'. {Shape}");
        return await OwnThread.RunAsync(() => upload.Read(specName, options));
    }

    /// <summary>Streams the parts to the upload's folder, and returns the name of the spec.</summary>
    private static async Task<string?> ReceiveAsync(HttpRequest request, Upload upload)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var reader = new MultipartReader(BoundaryOf(request), request.Body, BufferBytes);
        string? specName = null;
        try
        {
            while (await reader.ReadNextSectionAsync(cancellation) is { } section)
            {
                var (part, fileName) = NamesOf(section);
                if (Fault(part, fileName, hasSpec: specName is not null) is { } fault)
                {
                    throw new BadHttpRequestException($"{fault} {Shape}");
                }

                var name = await upload.AddAsync(fileName ?? UnnamedSpec, section.Body, cancellation);
                specName = part == "spec" ? name : specName;
            }
        }
        catch (Exception error) when (error is InvalidDataException || IsCutShort(error))
        {
            throw new BadHttpRequestException($"The form is malformed or cut short. {Shape}");
        }

        return specName;
    }

    private static string? Fault(string part, string? fileName, bool hasSpec) => part switch
    {
        "spec" => hasSpec ? "There are two parts 'spec'." : null,
        "file" => fileName is null ? "A part 'file' has no file name." : null,
        "name" or "owner" or "priority" => $"The {part} goes in the URL, as ?{part}=...",
        _ => $"A part is called '{part}'.",
    };

    /// <summary>The reader reports an early end as a plain <see cref="IOException"/>. A fault of the disk has an error number.</summary>
    private static bool IsCutShort(Exception error) => error.GetType() == typeof(IOException) && error.HResult == new IOException().HResult;

    private static string BoundaryOf(HttpRequest request) =>
        MediaTypeHeaderValue.TryParse(request.ContentType, out var type)
        && HeaderUtilities.RemoveQuotes(type.Boundary) is { Length: > 0 and <= LongestBoundary } boundary
            ? boundary.ToString()
            : throw new BadHttpRequestException("The form's Content-Type has no boundary. Leave that header to your HTTP client.");

    private static (string Part, string? FileName) NamesOf(MultipartSection section)
    {
        var header = section.GetContentDispositionHeader() ?? throw new InvalidDataException();
        var fileName = header.FileNameStar.HasValue ? header.FileNameStar : HeaderUtilities.RemoveQuotes(header.FileName);
        return (HeaderUtilities.RemoveQuotes(header.Name).ToString(), fileName.Length == 0 ? null : fileName.ToString());
    }
}
