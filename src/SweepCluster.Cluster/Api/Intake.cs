using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core.Features;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cluster.Api;

/// <summary>What a node allows the requests that have a body.</summary>
internal sealed record IntakeLimits
{
    /// <summary>Bodies that are worked on at once, which bounds the memory that they take.</summary>
    public int Turns { get; init; } = 4;

    /// <summary>The longest that a body may take over <see cref="StepBytes"/>, and the longest that it waits for its turn.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(30);

    public int StepBytes { get; init; } = 32 << 10;

    public TimeSpan LongestUpload { get; init; } = TimeSpan.FromMinutes(30);

    /// <summary>The disk that bodies may take together. One of up to <see cref="SmallBytes"/> is taken even beyond that.</summary>
    public long DiskBytes { get; init; } = 512 << 20;

    public long SmallBytes { get; init; } = 1 << 20;
}

/// <summary>Takes in the bodies of requests. Each goes to disk whole before it needs a turn, so a slow sender holds nobody up.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore has no handle to free, and requests may outlast the server.")]
internal sealed class Intake(IntakeLimits limits)
{
    private const int BufferBytes = 16 << 10;

    private readonly SemaphoreSlim turns = new(limits.Turns);
    private long storedBytes;

    /// <summary>Receives the body, and then in its turn calls <paramref name="read"/>, for which the request's body is a file.</summary>
    /// <exception cref="BadHttpRequestException">The body is too large, too slow or cut short.</exception>
    /// <exception cref="SweepServiceException">The node has no room or no turn for it at present.</exception>
    public async Task<T> ReadAsync<T>(HttpContext context, long mostBytes, Func<Task<T>> read)
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = mostBytes;

        // Kestrel's own rule goes by the average rate, so a quick start would buy hours of silence.
        context.Features.GetRequiredFeature<IHttpMinRequestBodyDataRateFeature>().MinDataRate = null;
        await using var file = CreateFile();
        var counted = 0L;
        try
        {
            await foreach (var piece in ReceiveAsync(context))
            {
                counted += piece.Length;
                if (Interlocked.Add(ref storedBytes, piece.Length) > limits.DiskBytes && counted > limits.SmallBytes)
                {
                    throw Unavailable("The node is receiving too many large uploads. Try again later.");
                }

                Store(file, piece.Span);
            }

            file.Position = 0;
            context.Request.Body = file;
            return await InTurnAsync(read, context.RequestAborted);
        }
        finally
        {
            Interlocked.Add(ref storedBytes, -counted);
        }
    }

    /// <summary>A private file that goes with its handle, even if the process is killed.</summary>
    private static FileStream CreateFile()
    {
        try
        {
            var path = Path.GetTempFileName();
            var options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
            var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, options);
            if (!OperatingSystem.IsWindows())
            {
                File.Delete(path);
            }

            return file;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw NoDisk(error);
        }
    }

    private static void Store(FileStream file, ReadOnlySpan<byte> bytes)
    {
        try
        {
            file.Write(bytes);
        }
        catch (IOException error)
        {
            throw NoDisk(error);
        }
    }

    private static SweepServiceException NoDisk(Exception cause) =>
        Unavailable("The node cannot store the upload: its temporary folder (TMPDIR) is full, missing or read-only.", cause);

    private static SweepServiceException Unavailable(string message, Exception? cause = null) =>
        new(SweepError.Unavailable, message, cause);

    private async IAsyncEnumerable<ReadOnlyMemory<byte>> ReceiveAsync(HttpContext context)
    {
        using var whole = new CancellationTokenSource(limits.LongestUpload);
        using var step = CancellationTokenSource.CreateLinkedTokenSource(whole.Token, context.RequestAborted);
        step.CancelAfter(limits.Patience);
        var buffer = new byte[BufferBytes];
        var inStep = 0;
        while (await ReadInTimeAsync(context, buffer, step.Token) is > 0 and var length)
        {
            inStep += length;
            if (inStep >= limits.StepBytes)
            {
                inStep = 0;
                step.CancelAfter(limits.Patience);
            }

            yield return buffer.AsMemory(0, length);
        }
    }

    private async Task<int> ReadInTimeAsync(HttpContext context, byte[] buffer, CancellationToken deadline)
    {
        try
        {
            return await context.Request.Body.ReadAsync(buffer, deadline);
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested && !context.RequestAborted.IsCancellationRequested)
        {
            throw new BadHttpRequestException(
                $"The upload is too slow. Each {limits.StepBytes >> 10} KiB must arrive within {limits.Patience.TotalSeconds:0} s, " +
                $"and the whole within {limits.LongestUpload.TotalMinutes:0} minutes.",
                StatusCodes.Status408RequestTimeout);
        }
    }

    private async Task<T> InTurnAsync<T>(Func<Task<T>> read, CancellationToken cancellation)
    {
        if (!await turns.WaitAsync(limits.Patience, cancellation))
        {
            throw Unavailable("The node is busy checking other submissions. Try again.");
        }

        try
        {
            return await read();
        }
        finally
        {
            turns.Release();
        }
    }
}
