using System.Diagnostics;
using System.Net;
using System.Net.Security;
using System.Text.Json;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cluster.Api;

/// <summary>How many seconds one attempt may take, if the node is not ready and if it is.</summary>
internal sealed record AttemptLimits(double WhenUnready, double WhenReady);

/// <summary>HTTP to one node. Whatever another node might do better fails as <see cref="SweepError.Unavailable"/>.</summary>
internal sealed class NodeConnection : IDisposable
{
    private const double ProbeSeconds = 2;
    private const double SilenceSeconds = 10;
    private const string Silent = "It does not answer.";

    private static readonly TimeSpan LongestRequest = TimeSpan.FromMinutes(30);

    private readonly Uri url;
    private readonly ClientOptions options;
    private readonly HttpClient http;
    private SslPolicyErrors certificateErrors;

    public NodeConnection(Uri url, ClientOptions options)
    {
        // The token goes to the node that was named and nowhere else: no proxy, no redirect.
        var handler = new SocketsHttpHandler
        {
            UseProxy = false,
            AllowAutoRedirect = false,
            ConnectTimeout = TimeSpan.FromSeconds(SilenceSeconds),
        };
        handler.SslOptions.CertificateChainPolicy = options.Authority?.Policy();
        handler.SslOptions.RemoteCertificateValidationCallback =
            (_, _, _, errors) => (certificateErrors = errors) == SslPolicyErrors.None;
        this.url = url;
        this.options = options;
        http = new(handler) { BaseAddress = url, Timeout = LongestRequest };
    }

    /// <summary>A coordinator node has spoken from this address, so a cluster is there and is worth waiting for.</summary>
    public bool HasAnswered { get; private set; }

    public async Task<byte[]> SendAsync(ApiRequest request, AttemptLimits limits, CancellationToken cancellation)
    {
        using var message = new HttpRequestMessage(request.Method, SweepRoutes.Root + request.Route);
        Authorize(message);
        if (request.Job is { } job)
        {
            // Asking first means that a refusal arrives as itself, and not as a broken pipe half way through the job.
            message.Headers.ExpectContinue = true;
            message.Headers.Add(SubmissionSource.Header, request.Source);
            message.Content = new ReadOnlyMemoryContent(job) { Headers = { ContentType = new(SweepRoutes.Protobuf) } };
        }

        using var attempt = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var watching = GiveUpWhenStalledAsync(attempt, limits);
        try
        {
            using var response = await http.SendAsync(message, attempt.Token);
            var body = await response.Content.ReadAsByteArrayAsync(attempt.Token);
            HasAnswered |= response.IsSuccessStatusCode;
            return response.IsSuccessStatusCode ? body : throw Refusal(response.StatusCode, body);
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            var reason = attempt.IsCancellationRequested ? await watching : Explain(error);
            throw new SweepServiceException(SweepError.Unavailable, reason, error);
        }
        finally
        {
            await attempt.CancelAsync();
            await watching;
        }
    }

    public void Dispose() => http.Dispose();

    public override string ToString() => url.AbsoluteUri.TrimEnd('/');

    private void Authorize(HttpRequestMessage message) =>
        message.Headers.Authorization = options.Token is { } token ? new("Bearer", token.Secret) : null;

    /// <summary>Ends an attempt that is not worth waiting for, and returns why. A probe tells a busy node from a stalled one.</summary>
    private async Task<string> GiveUpWhenStalledAsync(CancellationTokenSource attempt, AttemptLimits limits)
    {
        var clock = Stopwatch.StartNew();
        var wasReady = false;
        double Left(double limit) => limit - clock.Elapsed.TotalSeconds;
        try
        {
            while (true)
            {
                var limit = wasReady ? limits.WhenReady : limits.WhenUnready;
                await Task.Delay(TimeSpan.FromSeconds(Math.Clamp(Left(limit), 0.01, ProbeSeconds)), attempt.Token);
                var silence = TimeSpan.FromSeconds(Math.Clamp(Left(limit), ProbeSeconds, SilenceSeconds));
                var whyNotReady = await WhyNotReadyAsync(attempt.Token).WaitAsync(silence);
                wasReady = whyNotReady is null;
                if (Left(wasReady ? limits.WhenReady : limits.WhenUnready) <= 0)
                {
                    return whyNotReady ?? "It is ready, but has not answered. The sweep may be moving to another node.";
                }
            }
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException or TimeoutException)
        {
            return Silent;
        }
        finally
        {
            await attempt.CancelAsync();
        }
    }

    private async Task<string?> WhyNotReadyAsync(CancellationToken cancellation)
    {
        using var message = new HttpRequestMessage(HttpMethod.Get, ProbeRoutes.Readiness[1..]);
        Authorize(message);
        using var probe = await http.SendAsync(message, cancellation);

        // The node has taken the request and not refused it, so it is a coordinator node.
        var isUnready = probe.StatusCode == HttpStatusCode.ServiceUnavailable;
        HasAnswered |= isUnready || probe.IsSuccessStatusCode;
        return isUnready ? (await probe.Content.ReadAsStringAsync(cancellation)).Trim() : null;
    }

    private SweepServiceException Refusal(HttpStatusCode status, byte[] body)
    {
        if (ReadError(body) is not { } message)
        {
            return ForeignRefusal(status);
        }

        HasAnswered |= status != HttpStatusCode.MisdirectedRequest;
        return status switch
        {
            HttpStatusCode.MisdirectedRequest or HttpStatusCode.RequestTimeout => new(SweepError.Unavailable, message),
            HttpStatusCode.Unauthorized =>
                new(SweepError.Invalid, $"{this}: {message} Give the cluster's with --certs, --token-file or SWEEP_TOKEN."),
            _ => new(ErrorResponses.ErrorOf((int)status), message),
        };
    }

    /// <summary>The answer comes from a proxy in front of the node, or from some other server.</summary>
    private SweepServiceException ForeignRefusal(HttpStatusCode status) => status switch
    {
        HttpStatusCode.RequestEntityTooLarge =>
            new(SweepError.Invalid, $"{this}: A proxy refuses a job of this size (HTTP 413). Raise its limit on a request's body."),
        HttpStatusCode.BadGateway or HttpStatusCode.ServiceUnavailable or HttpStatusCode.GatewayTimeout =>
            new(SweepError.Unavailable, $"A proxy answered HTTP {(int)status}: the node behind it is down, or took too long for it."),
        _ => new(SweepError.Unavailable, $"It answered HTTP {(int)status}, and not as a node would. Is this its --api-port?"),
    };

    private static string? ReadError(byte[] body)
    {
        try
        {
            return JsonSerializer.Deserialize(body, ApiJson.Default.ApiError)?.Error;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private string Explain(Exception error) => (error as HttpRequestException)?.HttpRequestError switch
    {
        null => Silent,
        HttpRequestError.NameResolutionError => "That name is not known.",
        HttpRequestError.ConnectionError => $"{error.GetBaseException().Message}. Is the node running, with this --api-port?",
        HttpRequestError.SecureConnectionError => certificateErrors switch
        {
            SslPolicyErrors.None => "It does not speak TLS. Is this its --api-port, and was it started with --certs?",
            SslPolicyErrors.RemoteCertificateNameMismatch =>
                $"Its certificate is not for this name. Add it with `sweep certs --host {url.IdnHost}`, and restart the node.",
            _ => "Its certificate is out of date, or not signed by an authority that is trusted here. Give the cluster's with --certs.",
        },
        _ when url.Scheme == "http" && !HasAnswered => "It closed the connection. Is this its --api-port, and should it be https://?",
        _ => "The connection was lost.",
    };
}
